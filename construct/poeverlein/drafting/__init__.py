"""The steps of the paper's section B, a file each. Start reading at `procedure`."""

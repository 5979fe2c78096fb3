"""From a transmitter to a receiver. Start reading at `search`.

    multihop → survey → scan → homing → listing → circuit

Each search is for one `multihop.LinkPath`: a mode, a frequency and a number of hops, with the
medium of each hop. All hops of a ray leave at the same angles, and their lengths add up. A `scan`
follows that length against incidence, guided by a `survey` of the angles at which it can change
quickly. `homing` turns each of the scan's candidates into a ray that lands on the receiver, and
`listing` gives that ray its `layers` and its `strength`. `muf` finds the frequency at which the
usable rays end, as a rule from the `skip` distance. `aiming` is the same search for one hop.

The package is not called `link`, which would hide the function `poeverlein.link`.
"""

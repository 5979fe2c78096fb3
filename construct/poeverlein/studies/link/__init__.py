"""From a transmitter to a receiver. Start reading at `search`.

    landmarks → scan → homing → results

The ionosphere is the same all along the path, so a ray of n hops is one hop to an nth of the
distance, n times over. A `scan` follows the length of a hop against incidence, guided by the
`landmarks` of the index diagram. `homing` turns each of its passes of the receiver into a ray that
lands there. `muf` raises the frequency until none does, and `layers` names where a ray turns.
"""

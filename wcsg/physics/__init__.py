"""Who links to whom and who sees what. No solver knows more of the world than this tells it.

`discs` finds what is in range, and `pairs` keeps of that what the `ground` and any `measured` links
allow. `edges` lists those for each of the `devices`. It asks `counting` first, and of too many
keeps those that the rules let a plan use, if need be by `spreading` a star's gateways. `reduction`
makes the graph problem of the edges. Pairs and graphs are kept in a `memo`.

`rooting` makes one network of all that have an uplink. `reach` says what that can reach, and
`inspecting` looks at one link or one sensor. `verify` and `verify_routes` check a plan against the
problem as stated.

An *island* is a group of sites that links join. A *coverage pair* is a site and a cell that it
covers.
"""

"""All that wcsg uses of numba's private parts. If a release changes one, only speed is lost.

`dispatchers` has the undocumented options of `njit`, the hook for our cache, and the event that
compiling has begun. It can always be imported. `whole_kernel` optimises a kernel once with all its
helpers, and `bundles` passes named tuples as pointers. Those two may fail in any way, even on being
imported: see `wcsg.compiling.pipelines`.
"""

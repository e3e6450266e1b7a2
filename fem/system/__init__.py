"""From a structure to equations: the mesh, the constraints u = T q, and assembly.

A "full" vector has six entries for each node of the mesh. A "free" vector q has one for each
DOF that is left after the supports, floors and rigid zones.
"""

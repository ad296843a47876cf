//! The heap, collector, stack and primitives behind programs that fsub compiles.

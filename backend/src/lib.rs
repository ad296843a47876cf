//! Native code generation for the fsub compiler.

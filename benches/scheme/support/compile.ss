;; Usage: compile.ss SOURCE OBJECT
(optimize-level 3)
(apply compile-program (command-line-arguments))

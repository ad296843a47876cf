;; Usage: launch.ss OBJECT NURSERY-BYTES ARGUMENT
(let ([arguments (command-line-arguments)])
  (collect-trip-bytes (string->number (cadr arguments)))
  (command-line-arguments (cddr arguments))
  (load-program (car arguments)))

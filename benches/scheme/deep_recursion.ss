(import (chezscheme))

(define (up-from low high) (if (fx> low high) '() (cons low (up-from (fx+ low 1) high))))

(define (map-list f xs) (if (null? xs) '() (cons (f (car xs)) (map-list f (cdr xs)))))

(define (foldr f end xs) (if (null? xs) end (f (car xs) (foldr f end (cdr xs)))))

(define (rounds i total)
  (if (fx= i 0)
      total
      (let ([xs (map-list (lambda (x) (fx* x i)) (up-from i (fx+ i 1000000)))])
        (rounds (fx- i 1) (fx+ total (foldr (lambda (x rest) (fx- x rest)) 0 xs))))))

(printf "~a\n" (rounds (string->number (car (command-line-arguments))) 0))

(import (chezscheme))

(define (zero s z) z)
(define (successor n) (lambda (s z) (s (n s z))))
(define (add m n) (lambda (s z) (m s (n s z))))
(define (multiply m n) (lambda (s z) (m (lambda (x) (n s x)) z)))
(define (power m n) (lambda (s z) ((n (lambda (f) (lambda (x) (m f x))) s) z)))

(define (encode n) (if (fx= n 0) zero (successor (encode (fx- n 1)))))
(define (decode n) (n (lambda (k) (fx+ k 1)) 0))

(define (rounds i total)
  (if (fx= i 0)
      total
      (let ([product (multiply (encode (fx+ 20 (fxremainder i 7)))
                               (multiply (encode 200) (encode (fx+ 200 i))))]
            [tower (power (encode 3) (encode (fx+ 11 (fxremainder i 3))))])
        (rounds (fx- i 1) (fx+ total (decode (add product tower)))))))

(printf "~a\n" (rounds (string->number (car (command-line-arguments))) 0))

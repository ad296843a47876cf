(import (chezscheme))

(define (digest seed)
  (let* ([scrambled (map (lambda (n) (fxremainder (fx* (fx+ (fx* n n) seed) 48271) 65537)) (iota 5000))]
         [kept (filter (lambda (n) (not (fx= (fxremainder n 3) 0))) scrambled)]
         [sorted (sort (lambda (a b) (fx< a b)) kept)]
         [gaps (map fx- sorted (reverse sorted))])
    (fold-left (lambda (hash n) (fxremainder (fx+ (fx* hash 31) (fx* n n)) 1000003)) 0 gaps)))

(printf "~a\n" (fold-left fx+ 0 (map digest (iota (string->number (car (command-line-arguments)))))))

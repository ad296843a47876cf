(import (chezscheme))

(define (consider! best weight value)
  (do ([load (fx- (fxvector-length best) 1) (fx- load 1)])
      ((fx< load weight))
    (let ([candidate (fx+ (fxvector-ref best (fx- load weight)) value)])
      (when (fx> candidate (fxvector-ref best load))
        (fxvector-set! best load candidate)))))

(define (pack best items seed)
  (cond
    [(fx= items 0) (fxvector-ref best (fx- (fxvector-length best) 1))]
    [else
     (consider! best (fx+ 1 (fxremainder seed 997)) (fxremainder seed 1009))
     (pack best (fx- items 1) (fxremainder (fx* seed 48271) 2147483647))]))

(printf "~a\n" (pack (make-fxvector 100001 0) (string->number (car (command-line-arguments))) 1))

(import (chezscheme))

;; A number is a fixnum and the variable is the symbol x.
(define-record-type sum (nongenerative) (sealed #t) (fields left right))
(define-record-type product (nongenerative) (sealed #t) (fields left right))
(define-record-type power (nongenerative) (sealed #t) (fields base exponent))
(define-record-type exponential (nongenerative) (sealed #t) (fields operand))
(define-record-type logarithm (nongenerative) (sealed #t) (fields operand))

(define (plus a b)
  (cond
    [(and (fixnum? a) (fixnum? b)) (fx+ a b)]
    [(eq? a 0) b]
    [(eq? b 0) a]
    [else (make-sum a b)]))

(define (times a b)
  (cond
    [(and (fixnum? a) (fixnum? b)) (fx* a b)]
    [(or (eq? a 0) (eq? b 0)) 0]
    [(eq? a 1) b]
    [(eq? b 1) a]
    [(and (fixnum? a) (product? b) (fixnum? (product-left b)))
     (make-product (fx* a (product-left b)) (product-right b))]
    [(fixnum? b) (times b a)]
    [else (make-product a b)]))

(define (raise-to a n)
  (cond [(fx= n 0) 1] [(fx= n 1) a] [else (make-power a n)]))

(define (derive e)
  (cond
    [(fixnum? e) 0]
    [(eq? e 'x) 1]
    [(sum? e) (plus (derive (sum-left e)) (derive (sum-right e)))]
    [(product? e)
     (let ([a (product-left e)] [b (product-right e)])
       (plus (times (derive a) b) (times a (derive b))))]
    [(power? e)
     (let ([a (power-base e)] [n (power-exponent e)])
       (times (times n (raise-to a (fx- n 1))) (derive a)))]
    [(exponential? e) (times e (derive (exponential-operand e)))]
    [else (let ([a (logarithm-operand e)]) (times (raise-to a -1) (derive a)))]))

(define (nodes e)
  (cond
    [(sum? e) (fx+ (nodes (sum-left e)) (nodes (sum-right e)) 1)]
    [(product? e) (fx+ (nodes (product-left e)) (nodes (product-right e)) 1)]
    [(power? e) (fx+ (nodes (power-base e)) 1)]
    [(exponential? e) (fx+ (nodes (exponential-operand e)) 1)]
    [(logarithm? e) (fx+ (nodes (logarithm-operand e)) 1)]
    [else 1]))

(define (derive-times n e) (if (fx= n 0) e (derive-times (fx- n 1) (derive e))))

(define (rounds i total)
  (if (fx= i 0)
      total
      (let ([f (make-exponential
                 (make-product (make-power 'x (fx+ 2 (fxremainder i 5)))
                               (make-logarithm (make-sum 'x i))))])
        (rounds (fx- i 1) (fx+ total (nodes (derive-times 9 f)))))))

(printf "~a\n" (rounds (string->number (car (command-line-arguments))) 0))

(import (chezscheme))

;; Record inheritance stands for width subtyping.
(define-record-type item (nongenerative) (fields weight price))
(define-record-type book (nongenerative) (parent item) (fields pages))
(define-record-type lamp (nongenerative) (parent item) (fields volts watts))
(define-record-type crate (nongenerative) (parent item) (fields width height depth))

(define (better rate a b)
  (if (fx>= (fx- (item-price a) (fx* rate (item-weight a)))
            (fx- (item-price b) (fx* rate (item-weight b))))
      a
      b))

(define (best rate champion items)
  (if (null? items) champion (best rate (better rate champion (car items)) (cdr items))))

(define (some-book n) (make-book (fxremainder n 53) (fxremainder n 1009) (fxremainder n 900)))

(define (some-item n)
  (case (fxremainder n 4)
    [(0) (make-item (fxremainder n 59) (fxremainder n 1013))]
    [(1) (some-book n)]
    [(2) (make-lamp (fxremainder n 61) (fxremainder n 1019) 230 (fxremainder n 60))]
    [else (make-crate (fxremainder n 67) (fxremainder n 1021)
                      (fxremainder n 7) (fxremainder n 11) (fxremainder n 13))]))

(define (stock make n seed)
  (if (fx= n 0)
      '()
      (cons (make seed) (stock make (fx- n 1) (fxremainder (fx* seed 48271) 2147483647)))))

(define items (stock some-item 1000 1))
(define books (stock some-book 1000 2))

(define (rounds i total)
  (if (fx= i 0)
      total
      (let* ([rate (fx- (fxremainder i 40) 20)]
             [price (item-price (best rate (some-item i) items))]
             [pages (book-pages (best rate (some-book i) books))])
        (rounds (fx- i 1) (fx+ total price pages)))))

(printf "~a\n" (rounds (string->number (car (command-line-arguments))) 0))

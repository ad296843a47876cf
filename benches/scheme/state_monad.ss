(import (chezscheme))

(define (return x) (lambda (s) (values x s)))
(define (bind m next) (lambda (s) (let-values ([(x later) (m s)]) ((next x) later))))
(define (get s) (values s s))
(define (put s) (lambda (_) (values (void) s)))

(define random-number
  (bind get
        (lambda (seed)
          (bind (put (fxremainder (fx* seed 48271) 2147483647))
                (lambda (_) (return (fxremainder seed 100)))))))

(define-record-type leaf (nongenerative) (sealed #t) (fields label))
(define-record-type branch (nongenerative) (sealed #t) (fields left right))

(define (build depth)
  (if (fx= depth 0) (make-leaf 0) (make-branch (build (fx- depth 1)) (build (fx- depth 1)))))

(define (total tree)
  (if (leaf? tree) (leaf-label tree) (fx+ (total (branch-left tree)) (total (branch-right tree)))))

(define (relabel tree)
  (if (leaf? tree)
      (bind random-number (lambda (r) (return (make-leaf (fx+ (leaf-label tree) r)))))
      (bind (relabel (branch-left tree))
            (lambda (l)
              (bind (relabel (branch-right tree)) (lambda (r) (return (make-branch l r))))))))

(define (rounds i tree)
  (if (fx= i 0) (return tree) (bind (relabel tree) (lambda (next) (rounds (fx- i 1) next)))))

(let-values ([(tree seed) ((rounds (string->number (car (command-line-arguments))) (build 10)) 1)])
  (printf "~a\n" (total tree)))

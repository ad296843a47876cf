(import (chezscheme))

;; A leaf is #f.
(define-record-type node (nongenerative) (sealed #t) (fields left label right))

(define (build depth label)
  (and (fx> depth 0)
       (make-node (build (fx- depth 1) (fx+ label 1)) label (build (fx- depth 1) (fx+ label 2)))))

(define (total tree)
  (if tree (fx+ (total (node-left tree)) (node-label tree) (total (node-right tree))) 0))

(define (churn depth trees sum)
  (if (fx= trees 0) sum (churn depth (fx- trees 1) (fx+ sum (total (build depth trees))))))

(define (depths depth trees)
  (when (fx>= depth 4)
    (printf "~a\n" (churn depth trees 0))
    (depths (fx- depth 4) (fx* trees 16))))

(let* ([size (string->number (car (command-line-arguments)))]
       [long-lived (build size 0)])
  (depths size 4)
  (printf "~a\n" (total long-lived)))

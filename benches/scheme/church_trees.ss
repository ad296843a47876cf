(import (chezscheme))

(define (leaf n) (lambda (l b) (l n)))
(define (branch left right) (lambda (l b) (b (left l b) (right l b))))

(define (build depth label)
  (if (fx= depth 0)
      (leaf label)
      (branch (build (fx- depth 1) (fx* 2 label)) (build (fx- depth 1) (fx+ (fx* 2 label) 1)))))

(define (map-tree f tree) (lambda (l b) (tree (lambda (n) (l (f n))) b)))
(define (mirror tree) (lambda (l b) (tree l (lambda (x y) (b y x)))))

(define (total tree) (tree (lambda (n) n) (lambda (x y) (fx+ x y))))
(define (skew tree) (tree (lambda (n) n) (lambda (x y) (fx- (fx* 2 x) y))))

(define (rounds tree i sum)
  (if (fx= i 0)
      sum
      (let ([shifted (map-tree (lambda (n) (fx+ n i)) tree)])
        (rounds tree (fx- i 1) (fx+ sum (total shifted) (skew (mirror shifted)))))))

(printf "~a\n" (rounds (build 20 1) (string->number (car (command-line-arguments))) 0))

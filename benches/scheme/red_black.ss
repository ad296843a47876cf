(import (chezscheme))

;; A leaf is #f.
(define-record-type node (nongenerative) (sealed #t) (fields red? left key right))

(define (red? tree) (and tree (node-red? tree)))
(define (blacken tree) (make-node #f (node-left tree) (node-key tree) (node-right tree)))
(define (rebuild a x b y c z d) (make-node #t (make-node #f a x b) y (make-node #f c z d)))

(define (balance-left left key right)
  (cond
    [(and (red? left) (red? (node-left left)))
     (make-node #t (blacken (node-left left)) (node-key left)
                (make-node #f (node-right left) key right))]
    [(and (red? left) (red? (node-right left)))
     (let ([middle (node-right left)])
       (rebuild (node-left left) (node-key left) (node-left middle) (node-key middle)
                (node-right middle) key right))]
    [else (make-node #f left key right)]))

(define (balance-right left key right)
  (cond
    [(and (red? right) (red? (node-left right)))
     (let ([middle (node-left right)])
       (rebuild left key (node-left middle) (node-key middle)
                (node-right middle) (node-key right) (node-right right)))]
    [(and (red? right) (red? (node-right right)))
     (make-node #t (make-node #f left key (node-left right)) (node-key right)
                (blacken (node-right right)))]
    [else (make-node #f left key right)]))

(define (place key tree)
  (if (not tree)
      (make-node #t #f key #f)
      (let ([left (node-left tree)] [k (node-key tree)] [right (node-right tree)])
        (cond
          [(fx< key k)
           (if (node-red? tree)
               (make-node #t (place key left) k right)
               (balance-left (place key left) k right))]
          [(fx> key k)
           (if (node-red? tree)
               (make-node #t left k (place key right))
               (balance-right left k (place key right)))]
          [else tree]))))

(define (insert key tree)
  (let ([root (place key tree)])
    (if (node-red? root) (blacken root) root)))

(define (contains? key tree)
  (and tree
       (cond
         [(fx< key (node-key tree)) (contains? key (node-left tree))]
         [(fx> key (node-key tree)) (contains? key (node-right tree))]
         [else #t])))

(define (fill n seed tree)
  (if (fx= n 0)
      tree
      (fill (fx- n 1) (fxremainder (fx* seed 48271) 2147483647)
            (insert (fxremainder seed 200000) tree))))

(define (hits key tree found)
  (if (fx< key 0) found (hits (fx- key 1) tree (if (contains? key tree) (fx+ found 1) found))))

(define (rounds i total)
  (if (fx= i 0) total (rounds (fx- i 1) (hits 200000 (fill 100000 i #f) total))))

(printf "~a\n" (rounds (string->number (car (command-line-arguments))) 0))

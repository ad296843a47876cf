(import (chezscheme))

(define (swap! array i j)
  (let ([saved (fxvector-ref array i)])
    (fxvector-set! array i (fxvector-ref array j))
    (fxvector-set! array j saved)))

(define (partition! array low high)
  (let ([pivot (fxvector-ref array high)])
    (let scan ([i low] [split low])
      (cond
        [(fx= i high) (swap! array split high) split]
        [(fx< (fxvector-ref array i) pivot) (swap! array i split) (scan (fx+ i 1) (fx+ split 1))]
        [else (scan (fx+ i 1) split)]))))

(define (quicksort! array low high)
  (when (fx< low high)
    (let ([split (partition! array low high)])
      (quicksort! array low (fx- split 1))
      (quicksort! array (fx+ split 1) high))))

(define (fill! array i seed)
  (when (fx< i (fxvector-length array))
    (fxvector-set! array i seed)
    (fill! array (fx+ i 1) (fxremainder (fx* seed 48271) 2147483647))))

(define (rounds array i total)
  (if (fx= i 0)
      total
      (let ([size (fxvector-length array)])
        (fill! array 0 i)
        (quicksort! array 0 (fx- size 1))
        (rounds array (fx- i 1) (fx+ total (fxvector-ref array (fxquotient size 2)))))))

(printf "~a\n" (rounds (make-fxvector 1000000 0) (string->number (car (command-line-arguments))) 0))

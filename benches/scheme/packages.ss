(import (chezscheme))

;; A step is a yield, a skip, or #f at the end.
(define-record-type skip (nongenerative) (sealed #t) (fields state))
(define-record-type yield (nongenerative) (sealed #t) (fields value state))
(define-record-type stream (nongenerative) (sealed #t) (fields start next))

(define (up-to limit)
  (make-stream 1 (lambda (n) (and (fx<= n limit) (make-yield n (fx+ n 1))))))

(define (transform f stream)
  (let ([next (stream-next stream)])
    (make-stream (stream-start stream)
      (lambda (state)
        (let ([step (next state)])
          (if (yield? step) (make-yield (f (yield-value step)) (yield-state step)) step))))))

(define (keep test stream)
  (let ([next (stream-next stream)])
    (make-stream (stream-start stream)
      (lambda (state)
        (let ([step (next state)])
          (cond
            [(not (yield? step)) step]
            [(test (yield-value step)) (make-yield (yield-value step) (yield-state step))]
            [else (make-skip (yield-state step))]))))))

(define (running-sums stream)
  (let ([next (stream-next stream)])
    (make-stream (cons 0 (stream-start stream))
      (lambda (state)
        (let ([step (next (cdr state))])
          (cond
            [(yield? step)
             (let ([sum (fx+ (car state) (yield-value step))])
               (make-yield sum (cons sum (yield-state step))))]
            [step (make-skip (cons (car state) (skip-state step)))]
            [else #f]))))))

(define (total stream)
  (let ([next (stream-next stream)])
    (let drain ([state (stream-start stream)] [sum 0])
      (let ([step (next state)])
        (cond
          [(yield? step) (drain (yield-state step) (fx+ sum (yield-value step)))]
          [step (drain (skip-state step) sum)]
          [else sum])))))

(define (pipeline plan)
  (if (fx= plan 0)
      (up-to 10000)
      (let ([source (pipeline (fxquotient plan 3))])
        (case (fxremainder plan 3)
          [(0) (keep (lambda (x) (not (fx= (fxremainder x 5) 0))) source)]
          [(1) (transform (lambda (x) (fx+ (fx* x 3) 1)) source)]
          [else (transform (lambda (x) (fxremainder x 1000)) (running-sums source))]))))

(define (rounds i sum)
  (if (fx= i 0) sum (rounds (fx- i 1) (fx+ sum (total (pipeline i))))))

(printf "~a\n" (rounds (string->number (car (command-line-arguments))) 0))

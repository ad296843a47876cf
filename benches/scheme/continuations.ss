(import (chezscheme))

(define (return x) (lambda (k) (k x)))
(define (bind m next) (lambda (k) (m (lambda (x) ((next x) k)))))
(define (either first second) (lambda (k) (fx+ (first k) (second k))))
(define (require holds) (lambda (k) (if holds (k (void)) 0)))

(define-syntax search
  (syntax-rules ()
    [(_ () result) result]
    [(_ ([x m] more ...) result) (bind m (lambda (x) (search (more ...) result)))]))

(define (between low high)
  (search ([ignored (require (fx<= low high))])
    (either (return low) (between (fx+ low 1) high))))

(define (perimeters limit)
  (search ([a (between 1 limit)]
           [b (between a limit)]
           [c (between b limit)]
           [ignored (require (fx= (fx+ (fx* a a) (fx* b b)) (fx* c c)))])
    (return (fx+ a b c))))

(printf "~a\n" ((perimeters (string->number (car (command-line-arguments)))) (lambda (n) n)))

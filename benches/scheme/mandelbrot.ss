(import (chezscheme))

(define (escape-time cx cy)
  (let iterate ([x 0.0] [y 0.0] [n 0])
    (if (or (fx= n 200) (fl> (fl+ (fl* x x) (fl* y y)) 4.0))
        n
        (iterate (fl+ (fl- (fl* x x) (fl* y y)) cx) (fl+ (fl* (fl* 2.0 x) y) cy) (fx+ n 1)))))

(define (grid size)
  (let ([step (fl/ 2.5 (fixnum->flonum size))])
    (let scan ([row 0] [column 0] [total 0])
      (cond
        [(fx= row size) total]
        [(fx= column size) (scan (fx+ row 1) 0 total)]
        [else
         (let ([time (escape-time (fl- (fl* (fixnum->flonum column) step) 2.0)
                                  (fl- (fl* (fixnum->flonum row) step) 1.25))])
           (scan row (fx+ column 1) (fx+ total time)))]))))

(printf "~a\n" (grid (string->number (car (command-line-arguments)))))

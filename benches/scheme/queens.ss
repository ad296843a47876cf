(import (chezscheme))

(define (safe? column distance placed)
  (or (null? placed)
      (let ([other (car placed)])
        (and (not (fx= other column))
             (not (fx= other (fx+ column distance)))
             (not (fx= other (fx- column distance)))
             (safe? column (fx+ distance 1) (cdr placed))))))

(define (solutions size row placed)
  (if (fx= row size)
      1
      (let try ([column 0] [found 0])
        (cond
          [(fx= column size) found]
          [(safe? column 1 placed)
           (try (fx+ column 1) (fx+ found (solutions size (fx+ row 1) (cons column placed))))]
          [else (try (fx+ column 1) found)]))))

(printf "~a\n" (solutions (string->number (car (command-line-arguments))) 0 '()))

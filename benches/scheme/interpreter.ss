(import (chezscheme))

(define-record-type literal (nongenerative) (sealed #t) (fields value))
(define-record-type variable (nongenerative) (sealed #t) (fields index))
(define-record-type subtract (nongenerative) (sealed #t) (fields left right))
(define-record-type if-less (nongenerative) (sealed #t) (fields left right yes no))
(define-record-type function (nongenerative) (sealed #t) (fields body))
(define-record-type recursive (nongenerative) (sealed #t) (fields body))
(define-record-type application (nongenerative) (sealed #t) (fields function argument))

;; A value is a fixnum or one of these.
(define-record-type closure (nongenerative) (sealed #t) (fields body scope))
(define-record-type loop (nongenerative) (sealed #t) (fields body scope))

(define (look-up index scope)
  (cond
    [(null? scope) (error 'look-up "unbound variable")]
    [(fx= index 0) (car scope)]
    [else (look-up (fx- index 1) (cdr scope))]))

(define (number value) (if (fixnum? value) value (error 'number "not a number")))

(define (evaluate term scope)
  (cond
    [(variable? term) (look-up (variable-index term) scope)]
    [(application? term)
     (let* ([f (evaluate (application-function term) scope)]
            [value (evaluate (application-argument term) scope)])
       (cond
         [(closure? f) (evaluate (closure-body f) (cons value (closure-scope f)))]
         [(loop? f) (evaluate (loop-body f) (cons* value f (loop-scope f)))]
         [else (error 'evaluate "not a function")]))]
    [(function? term) (make-closure (function-body term) scope)]
    [(if-less? term)
     (if (fx< (number (evaluate (if-less-left term) scope))
              (number (evaluate (if-less-right term) scope)))
         (evaluate (if-less-yes term) scope)
         (evaluate (if-less-no term) scope))]
    [(subtract? term)
     (fx- (number (evaluate (subtract-left term) scope))
          (number (evaluate (subtract-right term) scope)))]
    [(literal? term) (literal-value term)]
    [else (make-loop (recursive-body term) scope)]))

(define (call f a b c) (make-application (make-application (make-application f a) b) c))

(define takeuchi
  (let* ([self (make-variable 3)] [x (make-variable 2)] [y (make-variable 1)] [z (make-variable 0)]
         [turn (lambda (a b c) (call self (make-subtract a (make-literal 1)) b c))])
    (make-recursive
      (make-function
        (make-function (make-if-less y x (call self (turn x y z) (turn y z x) (turn z x y)) z))))))

(let* ([size (string->number (car (command-line-arguments)))]
       [program (call takeuchi (make-literal (* 3 size)) (make-literal (* 2 size))
                      (make-literal (+ size 1)))])
  (printf "~a\n" (number (evaluate program '()))))

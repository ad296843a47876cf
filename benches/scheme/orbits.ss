(import (chezscheme))

(define-record-type vec (nongenerative) (sealed #t) (fields x y z))
(define-record-type body (nongenerative) (sealed #t) (fields mass position velocity))

(define (add a b)
  (make-vec (fl+ (vec-x a) (vec-x b)) (fl+ (vec-y a) (vec-y b)) (fl+ (vec-z a) (vec-z b))))
(define (subtract a b)
  (make-vec (fl- (vec-x a) (vec-x b)) (fl- (vec-y a) (vec-y b)) (fl- (vec-z a) (vec-z b))))
(define (scale k a) (make-vec (fl* k (vec-x a)) (fl* k (vec-y a)) (fl* k (vec-z a))))
(define (dot a b)
  (fl+ (fl+ (fl* (vec-x a) (vec-x b)) (fl* (vec-y a) (vec-y b))) (fl* (vec-z a) (vec-z b))))

(define (pull position velocity other)
  (let* ([offset (subtract (body-position other) position)]
         [square (fl+ (dot offset offset) 0.01)])
    (add velocity (scale (fl/ (fl* 0.001 (body-mass other)) (fl* square (flsqrt square))) offset))))

(define (move bodies body)
  (let* ([position (body-position body)]
         [velocity (fold-left (lambda (v other) (pull position v other)) (body-velocity body) bodies)])
    (make-body (body-mass body) (add position (scale 0.001 velocity)) velocity)))

(define (simulate steps bodies)
  (if (fx= steps 0) bodies (simulate (fx- steps 1) (map (lambda (b) (move bodies b)) bodies))))

(define (planet n)
  (let ([radius (fixnum->flonum n)])
    (make-body (if (fx= n 0) 100.0 0.01)
               (make-vec radius 0.0 (fl* 0.1 radius))
               (make-vec 0.0 (if (fx= n 0) 0.0 (flsqrt (fl/ 100.0 radius))) 0.0))))

(define (add-energy sum b) (fl+ sum (fl* (body-mass b) (dot (body-velocity b) (body-velocity b)))))

(let ([bodies (simulate (string->number (car (command-line-arguments))) (map planet (iota 5)))])
  (printf "~a\n" (flonum->fixnum (fl* (fold-left add-energy 0.0 bodies) 1000000.0))))

import System.Environment (getArgs)

data Expr
  = Number !Int
  | X
  | Sum !Expr !Expr
  | Product !Expr !Expr
  | Power !Expr !Int
  | Exp !Expr
  | Log !Expr

plus, times :: Expr -> Expr -> Expr
plus (Number m) (Number n) = Number (m + n)
plus (Number 0) b = b
plus a (Number 0) = a
plus a b = Sum a b
times (Number m) (Number n) = Number (m * n)
times a@(Number 0) _ = a
times _ b@(Number 0) = b
times (Number 1) b = b
times a (Number 1) = a
times (Number m) (Product (Number n) c) = Product (Number (m * n)) c
times a b@(Number _) = times b a
times a b = Product a b

raise :: Expr -> Int -> Expr
raise _ 0 = Number 1
raise a 1 = a
raise a n = Power a n

derive :: Expr -> Expr
derive (Number _) = Number 0
derive X = Number 1
derive (Sum a b) = plus (derive a) (derive b)
derive (Product a b) = plus (times (derive a) b) (times a (derive b))
derive (Power a n) = times (times (Number n) (raise a (n - 1))) (derive a)
derive e@(Exp a) = times e (derive a)
derive (Log a) = times (raise a (-1)) (derive a)

nodes :: Expr -> Int
nodes (Sum a b) = nodes a + nodes b + 1
nodes (Product a b) = nodes a + nodes b + 1
nodes (Power a _) = nodes a + 1
nodes (Exp a) = nodes a + 1
nodes (Log a) = nodes a + 1
nodes _ = 1

main :: IO ()
main = do
  [size] <- map read <$> getArgs
  let f i = Exp (Product (Power X (2 + i `rem` 5)) (Log (Sum X (Number i))))
  print (sum [nodes (iterate derive (f i) !! 9) | i <- [1 .. size]])

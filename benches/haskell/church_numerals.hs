{-# LANGUAGE BangPatterns, RankNTypes #-}
import System.Environment (getArgs)

newtype Numeral = Numeral {run :: forall x. (x -> x) -> x -> x}

zero :: Numeral
zero = Numeral (\_ z -> z)

successor :: Numeral -> Numeral
successor n = Numeral (\s z -> s $! run n s z)

add, multiply, power :: Numeral -> Numeral -> Numeral
add m n = Numeral (\s z -> run m s $! run n s z)
multiply m n = Numeral (\s z -> run m (run n s) z)
power m n = Numeral (\s z -> run n (run m) s z)

encode :: Int -> Numeral
encode n = if n == 0 then zero else successor (encode (n - 1))

decode :: Numeral -> Int
decode n = run n (+ 1) 0

rounds :: Int -> Int -> Int
rounds 0 !total = total
rounds i !total = rounds (i - 1) (total + decode (add multiple tower))
  where
    multiple = multiply (encode (20 + i `rem` 7)) (multiply (encode 200) (encode (200 + i)))
    tower = power (encode 3) (encode (11 + i `rem` 3))

main :: IO ()
main = do
  [size] <- map read <$> getArgs
  print (rounds size 0)

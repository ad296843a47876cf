{-# LANGUAGE BangPatterns #-}
-- The lists are strict, as in the twins: lazy ones would not recurse deeply to build or map.
import Prelude hiding (foldr, map)
import System.Environment (getArgs)

data List a = Nil | Cons !a !(List a)

upFrom :: Int -> Int -> List Int
upFrom low high = if low > high then Nil else Cons low (upFrom (low + 1) high)

map :: (a -> b) -> List a -> List b
map _ Nil = Nil
map f (Cons x rest) = Cons (f x) (map f rest)

foldr :: (a -> b -> b) -> b -> List a -> b
foldr _ end Nil = end
foldr f end (Cons x rest) = let !later = foldr f end rest in f x later

main :: IO ()
main = do
  [size] <- fmap read <$> getArgs
  print (sum [foldr (-) 0 (map (* i) (upFrom i (i + 1000000))) | i <- [1 .. size]])

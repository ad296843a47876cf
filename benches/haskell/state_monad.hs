import Control.Monad.State.Strict
import System.Environment (getArgs)

random :: State Int Int
random = do
  seed <- get
  put $! seed * 48271 `rem` 2147483647
  return $! seed `rem` 100

data Tree = Leaf !Int | Branch !Tree !Tree

build :: Int -> Tree
build 0 = Leaf 0
build depth = Branch (build (depth - 1)) (build (depth - 1))

total :: Tree -> Int
total (Leaf n) = n
total (Branch left right) = total left + total right

relabel :: Tree -> State Int Tree
relabel (Leaf n) = do
  r <- random
  return $! Leaf (n + r)
relabel (Branch left right) = do
  l <- relabel left
  r <- relabel right
  return $! Branch l r

rounds :: Int -> Tree -> State Int Tree
rounds 0 tree = return tree
rounds i tree = relabel tree >>= rounds (i - 1)

main :: IO ()
main = do
  [size] <- map read <$> getArgs
  print (total (evalState (rounds size (build 10)) 1))

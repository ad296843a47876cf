import Control.Exception (evaluate)
import Control.Monad (when)
import System.Environment (getArgs)

data Tree = Leaf | Node !Tree !Int !Tree

build :: Int -> Int -> Tree
build 0 label = label `seq` Leaf
build depth label = Node (build (depth - 1) (label + 1)) label (build (depth - 1) (label + 2))

total :: Tree -> Int
total Leaf = 0
total (Node left label right) = total left + label + total right

depths :: Int -> Int -> IO ()
depths depth trees = when (depth >= 4) $ do
  print (sum [total (build depth label) | label <- [1 .. trees]])
  depths (depth - 4) (trees * 16)

main :: IO ()
main = do
  [size] <- map read <$> getArgs
  longLived <- evaluate (build size 0)
  depths size 4
  print (total longLived)

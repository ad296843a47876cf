{-# LANGUAGE BangPatterns #-}
import System.Environment (getArgs)

data Colour = Red | Black
data Tree = Leaf | Node !Colour !Tree !Int !Tree

balanceLeft, balanceRight :: Tree -> Int -> Tree -> Tree
balanceLeft (Node Red (Node Red a x b) y c) z d = Node Red (Node Black a x b) y (Node Black c z d)
balanceLeft (Node Red a x (Node Red b y c)) z d = Node Red (Node Black a x b) y (Node Black c z d)
balanceLeft left key right = Node Black left key right
balanceRight a x (Node Red (Node Red b y c) z d) = Node Red (Node Black a x b) y (Node Black c z d)
balanceRight a x (Node Red b y (Node Red c z d)) = Node Red (Node Black a x b) y (Node Black c z d)
balanceRight left key right = Node Black left key right

place :: Int -> Tree -> Tree
place key Leaf = Node Red Leaf key Leaf
place key tree@(Node Red left k right)
  | key < k = Node Red (place key left) k right
  | key > k = Node Red left k (place key right)
  | otherwise = tree
place key tree@(Node Black left k right)
  | key < k = balanceLeft (place key left) k right
  | key > k = balanceRight left k (place key right)
  | otherwise = tree

insert :: Int -> Tree -> Tree
insert key tree = case place key tree of
  Node Red left k right -> Node Black left k right
  other -> other

member :: Int -> Tree -> Bool
member !_ Leaf = False
member key (Node _ left k right)
  | key < k = member key left
  | key > k = member key right
  | otherwise = True

fill :: Int -> Int -> Tree -> Tree
fill 0 !_ !tree = tree
fill n seed tree = fill (n - 1) (seed * 48271 `rem` 2147483647) (insert (seed `rem` 200000) tree)

hits :: Tree -> Int
hits tree = length [key | key <- [0 .. 200000], member key tree]

main :: IO ()
main = do
  [size] <- map read <$> getArgs
  print (sum [hits (fill 100000 i Leaf) | i <- [1 .. size]])

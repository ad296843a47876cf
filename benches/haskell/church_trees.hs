{-# LANGUAGE BangPatterns, RankNTypes #-}
import System.Environment (getArgs)

newtype Tree = Tree {fold :: forall x. (Int -> x) -> (x -> x -> x) -> x}

leaf :: Int -> Tree
leaf !n = Tree (\l _ -> l n)

branch :: Tree -> Tree -> Tree
branch !left !right = Tree (\l b -> let !x = fold left l b; !y = fold right l b in b x y)

build :: Int -> Int -> Tree
build 0 label = leaf label
build depth label = branch (build (depth - 1) (2 * label)) (build (depth - 1) (2 * label + 1))

mapTree :: (Int -> Int) -> Tree -> Tree
mapTree f tree = Tree (\l b -> fold tree (\n -> l $! f n) b)

mirror :: Tree -> Tree
mirror tree = Tree (\l b -> fold tree l (flip b))

total, skew :: Tree -> Int
total tree = fold tree id (+)
skew tree = fold tree id (\x y -> 2 * x - y)

rounds :: Tree -> Int -> Int -> Int
rounds _ 0 !acc = acc
rounds tree i !acc = rounds tree (i - 1) (acc + total shifted + skew (mirror shifted))
  where
    shifted = mapTree (+ i) tree

main :: IO ()
main = do
  [size] <- map read <$> getArgs
  print (rounds (build 20 1) size 0)

{-# LANGUAGE BangPatterns #-}
import Control.Monad (forM, when)
import Data.Array.IO
import System.Environment (getArgs)

type Numbers = IOUArray Int Int

count :: Int
count = 1000000

swap :: Numbers -> Int -> Int -> IO ()
swap array i j = do
  saved <- readArray array i
  readArray array j >>= writeArray array i
  writeArray array j saved

partition :: Numbers -> Int -> Int -> IO Int
partition array low high = do
  pivot <- readArray array high
  let scan i !split
        | i == high = split <$ swap array split high
        | otherwise = do
            x <- readArray array i
            if x < pivot then swap array i split >> scan (i + 1) (split + 1) else scan (i + 1) split
  scan low low

quicksort :: Numbers -> Int -> Int -> IO ()
quicksort !array low high = when (low < high) $ do
  split <- partition array low high
  quicksort array low (split - 1)
  quicksort array (split + 1) high

fill :: Numbers -> Int -> Int -> IO ()
fill !array i !seed = when (i < count) $ do
  writeArray array i seed
  fill array (i + 1) (seed * 48271 `rem` 2147483647)

main :: IO ()
main = do
  [size] <- map read <$> getArgs
  array <- newArray (0, count - 1) 0
  medians <- forM [1 .. size] $ \seed -> do
    fill array 0 seed
    quicksort array 0 (count - 1)
    readArray array (count `quot` 2)
  print (sum medians)

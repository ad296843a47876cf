{-# LANGUAGE BangPatterns #-}
import Control.Monad (forM_, when)
import Data.Array.IO
import System.Environment (getArgs)

capacity :: Int
capacity = 100000

consider :: IOUArray Int Int -> Int -> Int -> IO ()
consider !best !weight !value = go capacity
  where
    go :: Int -> IO ()
    go load = when (load >= weight) $ do
      candidate <- (+ value) <$> readArray best (load - weight)
      present <- readArray best load
      when (candidate > present) (writeArray best load candidate)
      go (load - 1)

main :: IO ()
main = do
  [size] <- map read <$> getArgs
  best <- newArray (0, capacity) 0
  forM_ (take size (iterate (\seed -> seed * 48271 `rem` 2147483647) 1)) $ \seed ->
    consider best (1 + seed `rem` 997) (seed `rem` 1009)
  readArray best capacity >>= print

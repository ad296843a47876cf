{-# LANGUAGE BangPatterns #-}
import System.Environment (getArgs)

escapeTime :: Double -> Double -> Int
escapeTime !cx !cy = go 0 0 0
  where
    go !x !y n
      | n == 200 || x * x + y * y > 4 = n
      | otherwise = go (x * x - y * y + cx) (2 * x * y + cy) (n + 1)

grid :: Int -> Int
grid size =
  sum [escapeTime (at column - 2) (at row - 1.25) | row <- [0 .. size - 1], column <- [0 .. size - 1]]
  where
    step = 2.5 / fromIntegral size
    at index = fromIntegral index * step

main :: IO ()
main = getArgs >>= print . grid . read . head

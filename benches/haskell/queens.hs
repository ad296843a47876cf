{-# LANGUAGE BangPatterns #-}
import System.Environment (getArgs)

safe :: Int -> Int -> [Int] -> Bool
safe !_ !_ [] = True
safe column distance (other : rest) =
  other /= column && other /= column + distance && other /= column - distance
    && safe column (distance + 1) rest

solutions :: Int -> Int -> [Int] -> Int
solutions size row placed
  | row == size = 1
  | otherwise = sum [solutions size (row + 1) (c : placed) | c <- [0 .. size - 1], safe c 1 placed]

main :: IO ()
main = do
  [size] <- map read <$> getArgs
  print (solutions size 0 [])

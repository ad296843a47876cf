import Data.List (foldl', sort)
import System.Environment (getArgs)

digest :: Int -> Int
digest seed = foldl' (\hash n -> (hash * 31 + n * n) `rem` 1000003) 0 gaps
  where
    scrambled = map (\n -> (n * n + seed) * 48271 `rem` 65537) [0 .. 4999]
    sorted = sort (filter (\n -> n `rem` 3 /= 0) scrambled)
    gaps = zipWith (-) sorted (reverse sorted)

main :: IO ()
main = do
  [size] <- map read <$> getArgs
  print (sum (map digest [0 .. size - 1]))

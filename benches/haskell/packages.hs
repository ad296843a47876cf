{-# LANGUAGE BangPatterns, ExistentialQuantification #-}
import System.Environment (getArgs)

data Step s = Done | Skip !s | Yield !Int !s
data Stream = forall s. Stream s (s -> Step s)

upTo :: Int -> Stream
upTo limit = Stream 1 (\n -> if n > limit then Done else Yield n (n + 1))

transform :: (Int -> Int) -> Stream -> Stream
transform f (Stream start next) = Stream start $ \state -> case next state of
  Yield x later -> Yield (f x) later
  other -> other

keep :: (Int -> Bool) -> Stream -> Stream
keep test (Stream start next) = Stream start $ \state -> case next state of
  Yield x later -> if test x then Yield x later else Skip later
  other -> other

data Summing s = Summing !Int !s

runningSums :: Stream -> Stream
runningSums (Stream start next) = Stream (Summing 0 start) $ \(Summing acc state) ->
  case next state of
    Done -> Done
    Skip later -> Skip (Summing acc later)
    Yield x later -> Yield (acc + x) (Summing (acc + x) later)

total :: Stream -> Int
total (Stream start next) = drain start 0
  where
    drain state !acc = case next state of
      Done -> acc
      Skip later -> drain later acc
      Yield x later -> drain later (acc + x)

pipeline :: Int -> Stream
pipeline 0 = upTo 10000
pipeline plan = case plan `rem` 3 of
  0 -> keep (\x -> x `rem` 5 /= 0) source
  1 -> transform (\x -> x * 3 + 1) source
  _ -> transform (`rem` 1000) (runningSums source)
  where
    source = pipeline (plan `quot` 3)

main :: IO ()
main = do
  [size] <- map read <$> getArgs
  print (sum [total (pipeline plan) | plan <- [1 .. size]])

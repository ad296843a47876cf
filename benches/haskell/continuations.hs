import Control.Monad.Cont (Cont, cont, runCont)
import System.Environment (getArgs)

type Search = Cont Int

orElse :: Search a -> Search a -> Search a
orElse first second = cont (\k -> runCont first k + runCont second k)

require :: Bool -> Search ()
require holds = cont (\k -> if holds then k () else 0)

between :: Int -> Int -> Search Int
between low high = do
  require (low <= high)
  return low `orElse` between (low + 1) high

perimeters :: Int -> Search Int
perimeters limit = do
  a <- between 1 limit
  b <- between a limit
  c <- between b limit
  require (a * a + b * b == c * c)
  return (a + b + c)

main :: IO ()
main = do
  [size] <- map read <$> getArgs
  print (runCont (perimeters size) id)

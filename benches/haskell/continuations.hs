-- With the library's Cont, GHC 9.0 wraps the continuation again at each step of `between`.
import Control.Monad (ap, liftM)
import System.Environment (getArgs)

newtype Search a = Search {run :: (a -> Int) -> Int}

instance Functor Search where
  fmap = liftM

instance Applicative Search where
  pure x = Search (\k -> k x)
  (<*>) = ap

instance Monad Search where
  m >>= next = Search (\k -> run m (\x -> run (next x) k))

orElse :: Search a -> Search a -> Search a
orElse first second = Search (\k -> run first k + run second k)

require :: Bool -> Search ()
require holds = Search (\k -> if holds then k () else 0)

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
  print (run (perimeters size) id)

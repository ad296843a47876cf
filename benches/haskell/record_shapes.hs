{-# LANGUAGE ExistentialQuantification #-}
-- A class stands for the bound, and an existential type for subsumption.
import Data.List (foldl')
import System.Environment (getArgs)

class Priced a where
  weight, price :: a -> Int

data Plain = Plain !Int !Int
data Book = Book {pages :: !Int, bookWeight :: !Int, bookPrice :: !Int}
data Lamp = Lamp !Int !Int !Int !Int
data Crate = Crate !Int !Int !Int !Int !Int
data Item = forall a. Priced a => Item !a

instance Priced Plain where
  weight (Plain w _) = w
  price (Plain _ p) = p

instance Priced Book where
  weight = bookWeight
  price = bookPrice

instance Priced Lamp where
  weight (Lamp _ _ w _) = w
  price (Lamp _ _ _ p) = p

instance Priced Crate where
  weight (Crate _ _ _ w _) = w
  price (Crate _ _ _ _ p) = p

instance Priced Item where
  weight (Item a) = weight a
  price (Item a) = price a

better :: Priced a => Int -> a -> a -> a
better rate a b = if price a - rate * weight a >= price b - rate * weight b then a else b

best :: Priced a => Int -> a -> [a] -> a
best rate = foldl' (better rate)

book :: Int -> Book
book n = Book (n `rem` 900) (n `rem` 53) (n `rem` 1009)

item :: Int -> Item
item n = case n `rem` 4 of
  0 -> Item (Plain (n `rem` 59) (n `rem` 1013))
  1 -> Item (book n)
  2 -> Item (Lamp 230 (n `rem` 60) (n `rem` 61) (n `rem` 1019))
  _ -> Item (Crate (n `rem` 7) (n `rem` 11) (n `rem` 13) (n `rem` 67) (n `rem` 1021))

stock :: (Int -> a) -> Int -> [a]
stock make = map make . take 1000 . iterate (\seed -> seed * 48271 `rem` 2147483647)

main :: IO ()
main = do
  [size] <- map read <$> getArgs
  let items = stock item 1
      books = stock book 2
      score i rate = price (best rate (item i) items) + pages (best rate (book i) books)
  print (sum [score i (i `rem` 40 - 20) | i <- [1 .. size]])

import Data.List (foldl')
import System.Environment (getArgs)

data Vector = Vector !Double !Double !Double
data Body = Body {mass :: !Double, position :: !Vector, velocity :: !Vector}

add, minus :: Vector -> Vector -> Vector
add (Vector a b c) (Vector x y z) = Vector (a + x) (b + y) (c + z)
minus (Vector a b c) (Vector x y z) = Vector (a - x) (b - y) (c - z)

scale :: Double -> Vector -> Vector
scale k (Vector x y z) = Vector (k * x) (k * y) (k * z)

dot :: Vector -> Vector -> Double
dot (Vector a b c) (Vector x y z) = a * x + b * y + c * z

pull :: Vector -> Vector -> Body -> Vector
pull here speed other = add speed (scale (0.001 * mass other / (square * sqrt square)) offset)
  where
    offset = position other `minus` here
    square = dot offset offset + 0.01

move :: [Body] -> Body -> Body
move bodies body = body {position = add (position body) (scale 0.001 speed), velocity = speed}
  where
    speed = foldl' (pull (position body)) (velocity body) bodies

simulate :: Int -> [Body] -> [Body]
simulate 0 bodies = bodies
simulate steps bodies = foldr seq (simulate (steps - 1) moved) moved
  where
    moved = map (move bodies) bodies

planet :: Double -> Body
planet 0 = Body 100 (Vector 0 0 0) (Vector 0 0 0)
planet radius = Body 0.01 (Vector radius 0 (0.1 * radius)) (Vector 0 (sqrt (100 / radius)) 0)

main :: IO ()
main = do
  [size] <- map read <$> getArgs
  let energy = sum [mass b * dot (velocity b) (velocity b) | b <- simulate size (map planet [0 .. 4])]
  print (truncate (energy * 1000000) :: Int)

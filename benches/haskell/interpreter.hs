{-# LANGUAGE BangPatterns #-}
import System.Environment (getArgs)

data Term
  = Literal !Int
  | Variable !Int
  | Subtract !Term !Term
  | IfLess !Term !Term !Term !Term
  | Function !Term
  | Recursive !Term
  | Apply !Term !Term

data Value = Number !Int | Closure !Term ![Value] | Loop !Term ![Value]

lookUp :: Int -> [Value] -> Value
lookUp !_ [] = error "unbound variable"
lookUp index (value : outer) = if index == 0 then value else lookUp (index - 1) outer

number :: Value -> Int
number (Number n) = n
number _ = error "not a number"

evaluate :: Term -> [Value] -> Value
evaluate term !scope = case term of
  Literal n -> Number n
  Variable index -> lookUp index scope
  Subtract a b -> Number (number (evaluate a scope) - number (evaluate b scope))
  IfLess a b yes no
    | number (evaluate a scope) < number (evaluate b scope) -> evaluate yes scope
    | otherwise -> evaluate no scope
  Function body -> Closure body scope
  Recursive body -> Loop body scope
  Apply f a ->
    let !function = evaluate f scope
        !value = evaluate a scope
     in case function of
          Closure body outer -> evaluate body (value : outer)
          Loop body outer -> evaluate body (value : function : outer)
          Number _ -> error "not a function"

call :: Term -> Term -> Term -> Term -> Term
call f a b c = Apply (Apply (Apply f a) b) c

takeuchi :: Term
takeuchi =
  Recursive (Function (Function (IfLess y x (call self (turn x y z) (turn y z x) (turn z x y)) z)))
  where
    (self, x, y, z) = (Variable 3, Variable 2, Variable 1, Variable 0)
    turn a = call self (Subtract a (Literal 1))

main :: IO ()
main = do
  [size] <- map read <$> getArgs
  let program = call takeuchi (Literal (3 * size)) (Literal (2 * size)) (Literal (size + 1))
  print (number (evaluate program []))

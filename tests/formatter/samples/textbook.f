def=lambda data:A.data;
succ=lambda n:All X.X->X.n;
{X,x}={*Nat,{c=0,f=lambda x:Nat.pred x}}as{Some X,{c:X,f:X->Nat}};
fix(lambda f:Nat->Nat.lambda n:Nat.if iszero n then 0 else f(pred n));
case<a=1>as<a:Nat,b:Bool>of<a=n>==>n|<b=c>==>0;

//! The meaning of the operators and the predefined functions.
//!
//! Integer operations are exact in 128 bits, and the result is then held to the range of `Int`.

use std::cell::RefCell;

use fsub_frontend::primitive::{Arithmetic, Builtin, INT_MAX, INT_MIN};

use super::value::{Shape, Value};
use super::{ErrorKind, Host, Outcome};
use crate::erased::Primitive;

/// What a primitive may use besides its operands.
pub(super) struct World<'h> {
    pub host: &'h mut dyn Host,
    pub steps_left: u64,
}

impl World<'_> {
    pub fn spend(&mut self, steps: usize) -> Outcome<()> {
        self.steps_left = self.steps_left.checked_sub(steps as u64).ok_or(ErrorKind::StepLimit)?;
        Ok(())
    }

    pub fn primitive<'p>(
        &mut self,
        primitive: Primitive,
        operands: &[Value<'p>],
    ) -> Outcome<Value<'p>> {
        let of = Operands(operands);
        let truth = |holds: bool| Ok(Value::int(holds.into()));
        match primitive {
            Primitive::Nat(_) if of.int(0)? < 0 || of.int(1)? < 0 => Err(ErrorKind::Stuck),
            Primitive::Int(operation) | Primitive::Nat(operation) => {
                integer_arithmetic(operation, of.int(0)?, of.int(1)?)
            }
            Primitive::Float(operation) => {
                Ok(Value::float(float_arithmetic(operation, of.float(0)?, of.float(1)?)))
            }
            Primitive::FloatNegate => Ok(Value::float(-of.float(0)?)),
            Primitive::Pred => integer((of.int(0)? - 1).max(0)),
            Primitive::CompareInts(test) => truth(test.holds(&of.int(0)?, &of.int(1)?)),
            Primitive::CompareFloats(test) => truth(test.holds(&of.float(0)?, &of.float(1)?)),
            Primitive::CompareStrings(test) => truth(test.holds(of.string(0)?, of.string(1)?)),
            Primitive::Concat => self.concatenate(operands),
            Primitive::RefNew => Ok(Value::object(Shape::Mutable, operands.to_vec())),
            Primitive::RefGet => get(of.cells(0)?, 0),
            Primitive::RefSet => set(of.cells(0)?, 0, of.value(1)?),
            Primitive::Builtin(builtin) => self.builtin(builtin, of),
        }
    }

    fn builtin<'p>(&mut self, builtin: Builtin, of: Operands<'_, 'p>) -> Outcome<Value<'p>> {
        let text = |text: &str| Ok(Value::string(text.chars()));
        let count = |count: usize| integer(count as i128);
        let unary = |function: fn(f64) -> f64| Ok(Value::float(function(of.float(0)?)));
        match builtin {
            Builtin::Print => Ok(self.print(&of.text(0)?)),
            Builtin::PrintLine => Ok(self.print(&(of.text(0)? + "\n"))),
            Builtin::ReadLine => text(&self.host.read_line()),
            Builtin::ReadAll => {
                let lines = std::iter::repeat_with(|| self.host.read_line());
                text(&lines.take_while(|line| !line.is_empty()).collect::<String>())
            }
            Builtin::ArgumentCount => count(self.host.arguments().len()),
            Builtin::Argument => text(element(self.host.arguments(), of.int(0)?)?),
            Builtin::Fail => Err(ErrorKind::Failed(of.text(0)?)),

            Builtin::ToNat => integer(of.int(0)?.max(0)),
            Builtin::BitAnd => integer(of.int(0)? & of.int(1)?),
            Builtin::BitOr => integer(of.int(0)? | of.int(1)?),
            Builtin::BitXor => integer(of.int(0)? ^ of.int(1)?),
            // Beyond 64 places, nothing is left to change either result.
            Builtin::ShiftLeft => integer(of.int(0)? << of.int(1)?.clamp(0, 64)),
            Builtin::ShiftRight => integer(of.int(0)? >> of.int(1)?.clamp(0, 64)),

            Builtin::ToFloat => Ok(Value::float(of.int(0)? as f64)),
            Builtin::Truncate if of.float(0)?.is_nan() => Err(ErrorKind::Overflow),
            Builtin::Truncate => integer(of.float(0)? as i128),
            Builtin::Floor => unary(f64::floor),
            Builtin::Sqrt => unary(f64::sqrt),
            Builtin::Exp => unary(f64::exp),
            Builtin::Log => unary(f64::ln),
            Builtin::Sin => unary(f64::sin),
            Builtin::Cos => unary(f64::cos),
            Builtin::Atan2 => Ok(Value::float(of.float(0)?.atan2(of.float(1)?))),
            Builtin::Pow => Ok(Value::float(of.float(0)?.powf(of.float(1)?))),

            Builtin::ShowInt => text(&of.int(0)?.to_string()),
            Builtin::ShowFloat => text(&format!("{:?}", of.float(0)?)),
            Builtin::ShowFixed => {
                text(&format!("{:.1$}", of.float(1)?, index(of.int(0)?)?.min(1074)))
            }
            Builtin::ReadFloat => Ok(Value::float(of.text(0)?.parse().unwrap_or(f64::NAN))),
            Builtin::StringLength => count(of.string(0)?.len()),
            Builtin::CodeAt => count(*element(of.string(0)?, of.int(1)?)? as usize),
            Builtin::FromCode => Ok(Value::string([character(of.int(0)?)])),
            Builtin::FromCodeArray => {
                let cells = of.cells(0)?.borrow();
                let codes = cells.get(..index(of.int(1)?)?).ok_or(ErrorKind::BadIndex)?;
                self.spend(codes.len())?;
                let codes = (0..codes.len()).map(|at| Operands(codes).int(at).map(character));
                Ok(Value::string(codes.collect::<Outcome<Vec<char>>>()?))
            }
            Builtin::Substring => {
                let range = index(of.int(1)?)?..index(of.int(2)?)?;
                let part = of.string(0)?.get(range).ok_or(ErrorKind::BadIndex)?;
                self.spend(part.len())?;
                Ok(Value::string(part.iter().copied()))
            }
            Builtin::ConcatArray => self.concatenate(&of.cells(0)?.borrow()),

            Builtin::ArrayEmpty => Ok(Value::object(Shape::Mutable, Vec::new())),
            Builtin::ArrayMake => self.make_array(of.int(0)?, of.value(1)?),
            Builtin::ArrayLength => count(of.cells(0)?.borrow().len()),
            Builtin::ArrayGet => get(of.cells(0)?, of.int(1)?),
            Builtin::ArraySet => set(of.cells(0)?, of.int(1)?, of.value(2)?),
        }
    }

    fn print<'p>(&mut self, text: &str) -> Value<'p> {
        self.host.print(text);
        Value::UNIT
    }

    fn concatenate<'p>(&mut self, parts: &[Value<'p>]) -> Outcome<Value<'p>> {
        let mut whole = Vec::new();
        for part in parts {
            let characters = part.characters().ok_or(ErrorKind::Stuck)?;
            self.spend(characters.len())?;
            whole.extend_from_slice(characters);
        }
        Ok(Value::string(whole))
    }

    fn make_array<'p>(&mut self, length: i128, fill: &Value<'p>) -> Outcome<Value<'p>> {
        let length = usize::try_from(length).map_err(|_| ErrorKind::NegativeLength)?;
        self.spend(length)?;
        let mut elements = Vec::new();
        elements.try_reserve_exact(length).map_err(|_| ErrorKind::HeapExhausted)?;
        elements.resize(length, fill.clone());
        Ok(Value::object(Shape::Mutable, elements))
    }
}

/// Reads operands by position, and is stuck on one of the wrong kind.
#[derive(Clone, Copy)]
struct Operands<'a, 'p>(&'a [Value<'p>]);

type Cells<'p> = RefCell<Vec<Value<'p>>>;

impl<'a, 'p> Operands<'a, 'p> {
    fn value(self, position: usize) -> Outcome<&'a Value<'p>> {
        self.0.get(position).ok_or(ErrorKind::Stuck)
    }

    fn int(self, position: usize) -> Outcome<i128> {
        self.value(position)?.as_int().map(i128::from).ok_or(ErrorKind::Stuck)
    }

    fn float(self, position: usize) -> Outcome<f64> {
        self.value(position)?.as_float().ok_or(ErrorKind::Stuck)
    }

    fn string(self, position: usize) -> Outcome<&'a [char]> {
        self.value(position)?.characters().ok_or(ErrorKind::Stuck)
    }

    fn text(self, position: usize) -> Outcome<String> {
        self.string(position).map(String::from_iter)
    }

    fn cells(self, position: usize) -> Outcome<&'a Cells<'p>> {
        self.value(position)?.cells().ok_or(ErrorKind::Stuck)
    }
}

fn integer<'p>(exact: i128) -> Outcome<Value<'p>> {
    let in_range = i64::try_from(exact).ok().filter(|number| (INT_MIN..=INT_MAX).contains(number));
    in_range.map(Value::int).ok_or(ErrorKind::Overflow)
}

fn integer_arithmetic<'p>(operation: Arithmetic, left: i128, right: i128) -> Outcome<Value<'p>> {
    integer(match operation {
        Arithmetic::Add => left + right,
        Arithmetic::Subtract => left - right,
        Arithmetic::Multiply => left * right,
        Arithmetic::Divide => left.checked_div(right).ok_or(ErrorKind::DivisionByZero)?,
        Arithmetic::Remainder => left.checked_rem(right).ok_or(ErrorKind::DivisionByZero)?,
    })
}

fn float_arithmetic(operation: Arithmetic, left: f64, right: f64) -> f64 {
    match operation {
        Arithmetic::Add => left + right,
        Arithmetic::Subtract => left - right,
        Arithmetic::Multiply => left * right,
        Arithmetic::Divide => left / right,
        Arithmetic::Remainder => left % right,
    }
}

fn character(code: i128) -> char {
    u32::try_from(code).ok().and_then(char::from_u32).unwrap_or(char::REPLACEMENT_CHARACTER)
}

fn index(number: i128) -> Outcome<usize> {
    usize::try_from(number).map_err(|_| ErrorKind::BadIndex)
}

fn element<T>(elements: &[T], position: i128) -> Outcome<&T> {
    elements.get(index(position)?).ok_or(ErrorKind::BadIndex)
}

fn get<'p>(cells: &Cells<'p>, position: i128) -> Outcome<Value<'p>> {
    element(&cells.borrow(), position).cloned()
}

fn set<'p>(cells: &Cells<'p>, position: i128, value: &Value<'p>) -> Outcome<Value<'p>> {
    *cells.borrow_mut().get_mut(index(position)?).ok_or(ErrorKind::BadIndex)? = value.clone();
    Ok(Value::UNIT)
}

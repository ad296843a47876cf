//! What a generated program contains, so that tests can tell how much of the language they reach.

use std::collections::BTreeSet;

pub type Features = BTreeSet<Feature>;

macro_rules! features {
    ($($name:ident)+; $($family:ident)+) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
        pub enum Feature {
            $($name,)+
            $($family,)+
        }

        impl Feature {
            pub const ALL: &[Feature] = &[$(Feature::$name,)+ $(Feature::$family,)+];
            /// Those of `Bot`, exceptions, recursive types and operators.
            pub const FAMILY: &[Feature] = &[$(Feature::$family,)+];
        }
    };
}

features! {
    BoundedKernelQuantifier BoundedTopQuantifier Instantiation SuspendedAbstraction Promotion
    KernelPackage TopPackage Unpacking
    Subsumption Join
    ShadowedTerm ShadowedType
    AbbreviationWithParameters
    InvariantData ContravariantData PhantomData MutualData
    Variant NestedPattern LiteralPattern
    Assignment Array Float String Output Failure
    ManyArguments PartialApplication OverApplication
    Letrec Fix FixOfFunction RecursiveRecord MutualDefs
    Loop StructuralRecursion HigherOrderRecursion
    InferredTypeArgument InferredParameter
    LibraryCall InferredLibraryCall Detour MeetingClosures ManyLiveVariables WideCase Kernel
    SharedWork DeadData DeepRecursion EndlessRecursion LeanRecursion;

    UseOfBot Error Handler HandlerWithMessage DistantHandler
    Fold InferredFold Unfold InferredUnfold BinaryMethod
    AbstractOperator BoundedOperator HiddenOperator OperatorArgument OperatorParameter
}

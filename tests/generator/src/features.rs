//! What a generated program contains, so that tests can tell how much of the language they reach.

use std::collections::BTreeSet;

pub type Features = BTreeSet<Feature>;

macro_rules! features {
    ($($name:ident)+; $($family:ident)+; $($sugar:ident)+) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
        pub enum Feature {
            $($name,)+
            $($family,)+
            $($sugar,)+
        }

        impl Feature {
            pub const ALL: &[Feature] =
                &[$(Feature::$name,)+ $(Feature::$family,)+ $(Feature::$sugar,)+];
            /// Those of `Bot`, exceptions, recursive types and operators.
            pub const FAMILY: &[Feature] = &[$(Feature::$family,)+];
            /// Those that the expansion of a program does without.
            pub const SUGAR: &[Feature] = &[$(Feature::$sugar,)+];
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
    AbstractOperator BoundedOperator HiddenOperator OperatorArgument OperatorParameter;

    ListLiteral ConsOperator ListPattern ConsPattern
    SugaryCase Guard Alternatives BindingAlternatives GuardedAlternatives NamedPattern
    Character EmptyParentheses UnitParameter Index IndexAssignment Pipe IfWithoutElse LetInSequence
    Update PatternDefinition BarePackage Assert
    RecordEquality VariantEquality DataEquality NestedEquality EqualValues UnequalValues
    Show NestedShow
    QualifiedImport PlainImport Private Opaque CollidingNames
}

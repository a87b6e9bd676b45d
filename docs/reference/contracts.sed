# A concept states the contract of its members once. This points each member of that name to its
# concept, so that the headers need not repeat the contract. Any other public name needs a comment.
s/^  using (Scalar|Entry) =/  \/** The number type. *\/ &/
s/^  using Vertex =/  \/** The type of the answers: see barrierfw::Oracle. *\/ &/
s/^  using Structure =/  \/** What it declares: see barrierfw::Declares. *\/ &/
/^  [^ \/]/ {
  /^  [^(=]* (theta|unit|gradient|local_norm|along)\(/ s/^/  \/** See barrierfw::Barrier. *\//
  /^  [^(=]* (conjugate|conjugate_gradient)\(/ s/^/  \/** See barrierfw::ConjugateBarrier. *\//
  /^  [^(=]* (dimension|value)\(/ s/^/  \/** See barrierfw::Barrier or barrierfw::Oracle. *\//
  /^  [^(=]* (rows|cols|apply|adjoint|adjoint_squared)\(/ s/^/  \/** See barrierfw::LinearOperator. *\//
  /^  [^(=]* (column|columns|entries)\(/ s/^/  \/** See barrierfw::ColumnOperator. *\//
  /^  [^(=]* (contains|start|minimize|slack|snap|objection|variation)\(/ s/^/  \/** See barrierfw::Oracle. *\//
  /^  [^(=]* (coordinate|constraints|constraint|coefficient)\(/ s/^/  \/** See barrierfw::PolyhedralOracle. *\//
  /^  [^(=]* bound\(/ s/^/  \/** See barrierfw::Corrector. *\//
  /^  [^(=]* (dot|add_to)\(/ s/^/  \/** See barrierfw::StructuredVertex. *\//
}
# A deduction guide takes the number type from the data.
s/^[A-Z][A-Za-z]*\(.*\) ->/\/** Deduces the template arguments from the data. *\/ &/
# Doxygen checks what a namespace holds only in files that are documented themselves.
s/^#pragma once/\/** @file *\//

// Package formula holds formulas as trees: it parses, evaluates, prints, changes and differentiates them.
//
// A tree's leaves are constants, a variant's data and a worksheet's earlier steps. Every node knows its shape,
// so a formula that parses can be evaluated on any values, and gives NaN where it cannot be worked out.
// docs/lab-files.md describes the language. The package imports nothing of this module.
package formula

BEGIN QPA
  ! raise the penalties until the constraints hold: mode qp
  solve-qp                                           T
  ! unless solve-qp is on, raise rho_b until the bounds hold: mode l1-bounded
  solve-within-bounds                                F
  ! a limit of this size is infinite, as one of 1e19 always is
  infinity-value                                     1e+19
  ! a constraint that is missed by less than this share of its size counts as satisfied
  feasibility-tolerance                              5e-07
  ! a multiplier may be this far outside its interval
  multiplier-tolerance                               1e-10
  ! not counting interior steps
  maximum-number-of-iterations                       inf
  ! processor seconds
  maximum-cpu-time-limit                             inf
  ! wall-clock seconds
  maximum-clock-time-limit                           inf
  ! stop, with the status objective_limit, at a feasible point whose objective is lower
  minimum-objective-before-unbounded                 -inf
  ! where the first working set comes from
  cold-start-strategy                                auto
  ! the engine that the penalty method tries first, in re-solves too, if it can take the problem
  first-engine                                       interior
  ! whether a convex problem is first rid of the rows and variables that it does not need
  presolve                                           auto
  ! at a degenerate point
  temporarily-perturb-constraint-bounds              T
  ! as in the method's manual; for the penalty method 1 is a line for each iteration, 2 adds detail, and 3 the vectors
  print-level                                        auto
  ! the first iteration to print
  start-print                                        0
  ! the last iteration to print
  stop-print                                         inf
  ! what each printed line starts with
  output-line-prefix                                 ""
  ! what stands for H in the preconditioner
  preconditioner-used                                0
  ! for preconditioners 3 and 5
  semi-bandwidth-for-band-preconditioner             5
  ! preconditioner 0 turns to a band if the factors have this many times the entries of their matrix
  full-max-fill-ratio                                inf
  ! how the reference matrix is factorized
  factorization-used                                 0
  ! with a longer column of A, the Schur-complement factorization gives way to the augmented one
  maximum-column-nonzeros-in-schur-complement        35
  ! changes of the working set between two factorizations
  maximum-dimension-of-schur-complement              150
  ! of each solve with the preconditioner
  maximum-refinements                                12
  ! the least size of a pivot beside its column; a small one rises to 0.01 if accuracy suffers
  pivot-tolerance-used                               0.01
  ! the same, when a proposed working set is searched for dependent members
  pivot-tolerance-used-for-dependencies              0.01
  ! an entry of the scaled matrix that is smaller cannot be a pivot
  zero-pivot-tolerance                               1e-12
  ! for one direction; auto is twice the degrees of freedom
  maximum-number-of-cg-iterations                    auto
  ! CG stops when its residual has fallen by this factor; auto is rough on a new working set, then exact
  inner-iteration-relative-accuracy-required         auto
  ! CG also stops when its residual is this small
  inner-iteration-absolute-accuracy-required         0
  ! 0: the worst multiplier leaves; k: the worst of the k that joined last; auto: the steepest edge
  deletion-strategy                                  auto
  ! iterations between checks that the working set is on its limits; 0: only at a minimiser
  residual-monitor-interval                          0
  ! what multiplies a rho_g that is too small; auto jumps past the multipliers
  increase-rho-g-factor                              auto
  ! the same for rho_b
  increase-rho-b-factor                              auto
  ! after so many iterations a penalty rises unless its violation has shrunk enough
  maximum-infeasible-iterations-before-rho-increase  inf
  ! the share of the rows' violation that may remain after them
  infeasible-g-required-improvement-factor           0.75
  ! the same for the bounds
  infeasible-b-required-improvement-factor           0.75
END

BEGIN L1QP
  ! the same as solve-qp and solve-within-bounds
! mode                                               qp
  ! the same as maximum-clock-time-limit
! time-limit                                         inf
  ! the same as maximum-number-of-iterations
! iteration-limit                                    inf
  ! the method that solves the problem
  method                                             penalty
  ! what the best point of an infeasible problem minimises: the weighted sum of the violations, of their squares, or of the violated constraints
  measure                                            sum
  ! what a lower limit above its upper one is; auto is an error for the library's solve and Solver, and a conflict elsewhere
  crossed-bounds                                     auto
  ! of the arithmetic
  precision                                          double
  ! working-set iterations and interior steps together
  work-limit                                         500
  ! the penalty on the rows, or its starting value; auto is 1, or is chosen from the data
  rho-g                                              auto
  ! the same for the bounds
  rho-b                                              auto
  ! the largest relative residual that a claim may have, unless the feasibility or the multiplier tolerance is larger
  check-tolerance                                    1e-06
  ! 0: none; 1: rows, columns and objective are equilibrated; 2: x is also scaled to its limits
  scale-option                                       1
  ! passes go on while each shrinks the spread by this factor; auto makes two
  scale-tolerance                                    auto
  ! the automatic choices avoid a factorization with more entries; the dense method, and below the default the penalty method, refuse to hold more
  max-factor-entries                                 80000000
  ! at most so many share large factorizations; auto is one for each available core
  threads                                            auto
  ! what factorizes the matrices of the interior engine and of block pivoting
  back-end                                           auto
  ! of those matrices; dissection is kept only if it is the cheaper, and needs SCOTCH
  ordering                                           minimum-degree
  ! the fewest variables plus rows that these options were tuned on; a problem under a quarter of that gets a notice
  least-tuned-size                                   auto
  ! the most; a problem over four times that gets a notice
  most-tuned-size                                    auto
  ! FP drops the objective, LP drops H, QP1 and QP3 drop g; QP3 and QP4 take H's upper triangle for G, and G'G for H
  problem-type                                       QP2
  ! H is zero outside so many leading rows and columns; G, below so many rows
  hessian-rows                                       auto
  ! in place of the problem's own
  sense                                              auto
  ! if infeasible: 0 stops at the first proof, 1 then minimises the composite objective, 2 does so from the start
  elastic-mode                                       auto
  ! the composite objective: 0 is q, 1 is q + weight * violation, 2 is the violation
  elastic-objective                                  auto
  ! with these three all auto, an infeasible problem gets its best point
  elastic-weight                                     auto
  ! off is the same as elastic-mode 0
! min-sum                                            T
  ! every so many iterations get a line in the log
  print-frequency                                    1
  ! and in the summary file
  summary-frequency                                  1
  ! a two-phase log has all its columns, as in the print file
  long-lines                                         F
  ! the print file starts with the options that are not at their defaults
  list                                               T
  ! a two-phase log ends with the solution table, at the levels that call for it
  solution                                           T
  ! the log gives the scales
  scale-print                                        F
  ! the log ends with the times
  timing-level                                       F
  ! takes the options, the long form of the log and the solution table
  print-file                                         ""
  ! takes the short form of the log
  summary-file                                       ""
  ! takes the solution table
  solution-file                                      ""
  ! a basis map to start from
  old-basis-file                                     ""
  ! otherwise, an MPS basis to start from
  insert-file                                        ""
  ! otherwise, a dump to start from
  load-file                                          ""
  ! takes a basis map on the way, and at the end
  new-basis-file                                     ""
  ! takes a second copy on the way
  backup-basis-file                                  ""
  ! iterations between two basis maps
  save-frequency                                     100
  ! takes the last basis, in the MPS basis format
  punch-file                                         ""
  ! takes the state and the value of every variable and row
  dump-file                                          ""
  ! while constraints are violated
  feasibility-phase-iteration-limit                  inf
  ! once they hold
  optimality-phase-iteration-limit                   inf
  ! stop, with the status freedom_limit, rather than let the reduced Hessian grow past this
  maximum-degrees-of-freedom                         inf
  ! stop, with the status objective_limit, rather than change x by more
  infinite-step-size                                 1e+20
  ! iterations between checks that x is on the working set
  check-frequency                                    50
  ! the iterations over which EXPAND doubles the feasibility tolerance
  expand-frequency                                   10000
  ! dense: how near a limit a constraint must be to start on it (0.01); sparse: the entries that the crash ignores (0.1)
  crash-tolerance                                    auto
  ! a pivot of the reduced Hessian this small beside the largest is zero
  rank-tolerance                                     2.2e-14
  ! 0: the first basis is the slacks; 1: a triangle from all rows; 2: from the equalities and the rows near a limit; 3: equalities first
  crash-option                                       3
  ! how the nonbasic variable to release is chosen
  pricing                                            steepest-edge
  ! pricing searches one of so many segments at a time
  partial-price                                      1
  ! a smaller share of a direction cannot be a pivot
  pivot-tolerance                                    3.7e-11
  ! how systems with the reduced Hessian are solved
  qp-solver                                          Cholesky
  ! with more superbasic variables, CG takes over
  reduced-hessian-dimension                          2000
  ! the most changes of the basis between two factorizations
  factorization-frequency                            200
  ! a pivot must be large in its column; in its row too; or in the whole matrix
  lu-pivoting                                        partial
  ! the largest entry of L
  lu-factor-tolerance                                10
  ! factorize again if an update's pivot is off by so many parts in 1e9
  lu-update-tolerance                                10
  ! what remains is factorized densely once it is this full
  lu-density-tolerance                               0.6
  ! a column with no larger pivot is replaced by a slack
  lu-singularity-tolerance                           3.7e-11
  ! the log tells of the crash
  system-information                                 F
  ! use two-phase-dense if H is not convex; an options file that fits both manuals sets this
  dense-if-nonconvex                                 F
END

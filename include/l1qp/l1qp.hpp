#pragma once

#include <l1qp/analysis.hpp>
#include <l1qp/compare.hpp>
#include <l1qp/exit_codes.hpp>
#include <l1qp/io.hpp>
#include <l1qp/options.hpp>
#include <l1qp/problem.hpp>
#include <l1qp/report.hpp>
#include <l1qp/result.hpp>
#include <l1qp/sensitivity.hpp>
#include <l1qp/solver.hpp>
#include <l1qp/specfile.hpp>
#include <l1qp/storage.hpp>
#include <l1qp/tune.hpp>
#include <l1qp/verify.hpp>

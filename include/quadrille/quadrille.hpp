// Quadrille: an embedded, transactional spatial index. Start reading at database.hpp.
#pragma once

#include <quadrille/bulk_loader.hpp>
#include <quadrille/database.hpp>
#include <quadrille/error.hpp>
#include <quadrille/geometry.hpp>
#include <quadrille/index.hpp>
#include <quadrille/inspect.hpp>
#include <quadrille/options.hpp>
#include <quadrille/raster.hpp>
#include <quadrille/results.hpp>
#include <quadrille/version.hpp>

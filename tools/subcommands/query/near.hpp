// `query --near`: for one point, or for each point of standard input.
#pragma once

#include "tools/arguments/open.hpp"
#include "tools/subcommand.hpp"
#include "tools/subcommands/query/attribute_filter.hpp"

namespace quadrille::tools {

void query_near(const IndexToRead& source, const AttributeFilter& filter,
                const Arguments& arguments);

}  // namespace quadrille::tools

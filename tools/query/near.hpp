// `query --near`: for one point, or for each point of standard input.
#pragma once

#include "tools/open.hpp"
#include "tools/query/attribute_filter.hpp"
#include "tools/subcommand.hpp"

namespace quadrille::tools {

void query_near(const IndexToRead& source, const AttributeFilter& filter,
                const Arguments& arguments);

}  // namespace quadrille::tools

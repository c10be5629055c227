#pragma once

/// Marks what a shared build exports; every other symbol is hidden.
#define QUADRILLE_API __attribute__((visibility("default")))

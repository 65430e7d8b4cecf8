/** Ordered indexes of keyed tables: their definitions, their sort keys, and keeping them up to date. */
@NullMarked
package io.manyword.kinds.index;

import org.jspecify.annotations.NullMarked;

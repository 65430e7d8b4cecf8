/** Keyed tables, as the storage module sees them. */
@NullMarked
package io.manyword.kinds.keyed;

import org.jspecify.annotations.NullMarked;

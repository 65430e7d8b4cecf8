/** Registers, as the storage module sees them. */
@NullMarked
package io.manyword.kinds.register;

import org.jspecify.annotations.NullMarked;

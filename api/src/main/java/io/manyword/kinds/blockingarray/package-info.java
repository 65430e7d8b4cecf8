/** The blocking array: words that a function changes while its client owns them. */
@NullMarked
package io.manyword.kinds.blockingarray;

import org.jspecify.annotations.NullMarked;

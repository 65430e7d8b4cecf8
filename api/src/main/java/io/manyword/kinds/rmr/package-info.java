/** The consensus and the blocking word: the kinds whose calls make a constant number of remote memory references. */
@NullMarked
package io.manyword.kinds.rmr;

import org.jspecify.annotations.NullMarked;

/** Field types, and how values lie in a row's words. */
@NullMarked
package io.manyword.layout;

import org.jspecify.annotations.NullMarked;

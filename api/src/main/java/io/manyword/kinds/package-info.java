/** The kinds of named object, one package each, and the list that registers them. */
@NullMarked
package io.manyword.kinds;

import org.jspecify.annotations.NullMarked;

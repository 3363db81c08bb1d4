/** What a fit gives, as the searches build it and the files hold it. */
package io.github.coreshape.result;

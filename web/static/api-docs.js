"use strict";

const domNode = document.getElementById("api");
SwaggerUIBundle({
  domNode, url: domNode.dataset.url, validatorUrl: null, defaultModelsExpandDepth: -1, syntaxHighlight: false,
});

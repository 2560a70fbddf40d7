"use strict";

const apiPanel = document.getElementById("api");
SwaggerUIBundle({
  domNode: apiPanel,
  url: apiPanel.dataset.schema,
  deepLinking: true,
  defaultModelsExpandDepth: -1,
  defaultModelRendering: "model",
  defaultModelExpandDepth: 3,
  // It would send the schema's address to a site elsewhere.
  validatorUrl: null,
});

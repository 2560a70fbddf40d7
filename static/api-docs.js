"use strict";

// Swagger's own layout has a second <main> and skips a heading, and its links lie inside buttons.
function accessibleParts({ React }) {
  const element = React.createElement;
  return {
    components: {
      DeepLink: ({ text }) => element("span", null, text),
      PanelLayout: ({ getComponent }) => {
        const part = (name) => element(getComponent(name, true));
        return element(
          "div",
          { className: "swagger-ui" },
          part("SvgAssets"),
          part("errors"),
          part("InfoContainer"),
          element("div", { className: "scheme-container" }, part("AuthorizeBtnContainer")),
          element("h2", null, "Routes"),
          part("operations"),
        );
      },
    },
  };
}

const apiPanel = document.getElementById("api");
SwaggerUIBundle({
  domNode: apiPanel,
  url: apiPanel.dataset.schema,
  plugins: [accessibleParts],
  layout: "PanelLayout",
  deepLinking: true,
  defaultModelsExpandDepth: -1,
  defaultModelRendering: "model",
  defaultModelExpandDepth: 3,
  // Swagger's validator would send the schema's address to another site.
  validatorUrl: null,
});
